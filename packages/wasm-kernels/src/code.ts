/** A WASM module as the build wrote it. */
export interface Code {
  base64: string;
  /** Where the byte stands that marks the imported memory as shared. */
  sharedFlag: number;
  /** For each kernel, the names of its arguments in the order in which the module takes them. */
  orders: Record<string, string>;
}
