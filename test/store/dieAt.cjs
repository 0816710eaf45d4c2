// Preloaded into the CLI: counts its changes to the store and its sync folder, and sends it SIGKILL at the one numbered DIE_AT.
const fs = require('node:fs');

const { DIE_AT, RETRACE_HOME } = process.env;
const { writeFileSync } = fs;
let count = 0;

for (const name of ['writeFileSync', 'fsyncSync', 'renameSync', 'rmSync']) {
  const original = fs[name];
  fs[name] = (target, ...rest) => {
    const isInStore =
      typeof target === 'number' ? target > 2 : String(target).startsWith(RETRACE_HOME) || /\.pack\b/.test(target);
    if (isInStore && ++count === Number(DIE_AT)) {
      if (name === 'writeFileSync') original(target, rest[0].slice(0, rest[0].length >> 1));
      process.kill(process.pid, 'SIGKILL');
    }
    return original(target, ...rest);
  };
}
process.on('exit', () => writeFileSync(2, `changes: ${count}\n`));
