// Runs the model once, in a process that may crash. Bundled as dist/nativeTrial.js.
import { join } from 'node:path';
import { loadEmbedder } from './embedder';

void loadEmbedder(join(__dirname, 'model'), () => undefined, { isForFewTexts: true }).then((embedder) =>
  embedder.embed('A trial.'),
);
