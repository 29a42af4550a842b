/** AssemblyScript in an `assembly` folder, compiled to WebAssembly by scripts/build/assembly-plugin.ts. */
declare module '*?assembly' {
  /** Makes an instance with a memory of its own. The caller names the exports' types. */
  export default function instantiate<Exports>(
    imports?: WebAssembly.Imports,
  ): Exports & { memory: WebAssembly.Memory }
}
