// What the command builds on. It depends on one exact version of this package, so this entry
// point is outside the promise of a stable API. It stays small, since --help loads it.
export { namelessFile } from './bytes/nameless-file.js';
export { canDelimit } from './formats/text/delimiter-rule.js';
