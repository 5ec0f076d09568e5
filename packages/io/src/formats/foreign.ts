const SIGNATURES: readonly [RegExp, string][] = [
  /* eslint-disable no-control-regex -- these are binary signatures */
  [/^PK\x03\x04[^]{26}[\w.-]+\.npy/, 'an .npz archive of NumPy arrays'],
  [/^PK\x03\x04/, 'a zip archive or an Excel workbook'],
  [/^PARE\x15/, 'an encrypted Parquet file'],
  [/^FEA1\x00/, 'a Feather file of version 1'],
  [/^\x89HDF/, 'an HDF5 file'],
  [/^SQLite format 3\x00/, 'an SQLite database'],
  [/^\xd0\xcf\x11\xe0/, 'an Excel workbook'],
  [/^BZh\d1AY/, 'a bzip2 archive'],
  [/^\xfd7zXZ/, 'an xz archive'],
  [/^\x28\xb5\x2f\xfd/, 'a zstd archive'],
  [/^\x1f\x8b/, 'a gzip archive inside a gzip archive'],
  [/^[^]{257}ustar/, 'a tar archive'],
  [/^(\x89PNG|\xff\xd8\xff)/, 'an image'],
  [/^%PDF-/, 'a PDF document'],
  [/^(\xff\xfe\x00\x00|\x00\x00\xfe\xff)/, 'UTF-32 text'],
  /* eslint-enable no-control-regex */
  [/^(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html)/i, 'XML or HTML'],
];

/** What the input is, if its first bytes show a format that has no reader. */
export function foreignFormat(head: Buffer): string | undefined {
  const start = head.toString('latin1');
  return SIGNATURES.find(([signature]) => signature.test(start))?.[1];
}
