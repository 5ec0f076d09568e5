// The package's main entry loads seven generators and Node's crypto; this one is all we need.
declare module 'seedrandom/lib/alea.js' {
  export default function alea(seed: string): { double(): number };
}
