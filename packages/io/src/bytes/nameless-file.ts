import { openSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The descriptor of a temporary file. Without a name, it goes when the process ends, however that happens. */
export function namelessFile(): number {
  const path = join(tmpdir(), `facloc-${crypto.randomUUID()}.tmp`);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}
