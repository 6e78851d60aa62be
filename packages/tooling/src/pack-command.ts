// npm run pack -- DIR
import { resolve } from 'node:path';
import { packInto } from './pack.js';

const [folder, ...extra] = process.argv.slice(2);
if (folder === undefined || folder.startsWith('-') || extra.length > 0) {
  console.error('Name one folder for the tarballs, as in: npm run pack -- ../tarballs');
  process.exitCode = 2;
} else {
  // npm runs scripts in the repository's root, and says where it was itself started.
  console.log((await packInto(resolve(process.env.INIT_CWD ?? '.', folder))).join('\n'));
}
