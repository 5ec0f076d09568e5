/** A heading in lower case, with only its letters and digits. */
export function bare(name = ''): string {
  return name.toLowerCase().replace(/[^\p{L}\d]/gu, '');
}
