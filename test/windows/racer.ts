// Takes the lock in argv[2] over and over, and adds one to the number in argv[3] each time that it has it.
import { readFileSync, writeFileSync } from 'node:fs';
import { Lock } from '../../extension/store/lock';

const [path, counter, times] = process.argv.slice(2);
for (let won = 0; won < Number(times);) {
  const lock = Lock.tryAcquire(path);
  if (!lock) continue;
  writeFileSync(counter, String(Number(readFileSync(counter, 'utf8')) + 1));
  won++;
  lock.release();
}
