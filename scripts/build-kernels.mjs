// Compiles every `*.kernel.ts` (AssemblyScript) into one WebAssembly module, embedded in a typed source file.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { ROOT, filesIn, isStale } from './sources.mjs';

const PRODUCT = 'src/engine/linear/kernels.generated.ts';
const FLAGS = ['-O3', '--noAssert', '--enable', 'simd', '--runtime', 'stub', '--importMemory', '--use', 'abort='];

/** Static data, such as the tables of `Math`, has to fit below the first array of an arena. */
const STATIC_BYTES = 65536;

async function compile(sources) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await asc.main(
    [...sources, ...FLAGS, '--lowMemoryLimit', String(STATIC_BYTES), '--baseDir', ROOT, '--outFile', 'kernels.wasm'],
    { writeFile: (_name, contents) => void (binary = contents) },
  );
  if (error) throw new Error(`the kernels do not compile:\n${stderr}`);
  return binary;
}

/** Node 20 does not inline WebAssembly calls, so small functions are inlined here. */
async function inline(binary) {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const module = binaryen.readBinary(binary);
  const { SIMD128, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt, MutableGlobals } = binaryen.Features;
  module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt | MutableGlobals);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(150);
  module.optimize();
  return module.emitBinary();
}

function signatures(source) {
  const exported = readFileSync(join(ROOT, source), 'utf8').matchAll(/^export function (\w+)\(([^)]*)\): (\w+)/gm);
  return [...exported]
    .filter(([signature]) => !signature.includes('v128'))
    .map(([, name, parameters, result]) => {
      const names = [...parameters.matchAll(/(\w+):/g)].map(([, parameter]) => `${parameter}: number`);
      return `  ${name}: (${names.join(', ')}) => ${result === 'void' ? 'void' : 'number'};`;
    });
}

export async function buildKernels() {
  const sources = filesIn('src/engine', /\.kernel\.ts$/);
  if (!isStale(PRODUCT, [...sources, 'scripts/build-kernels.mjs'])) return;
  // A file whose functions take vectors serves the other kernels; JavaScript cannot call it.
  const entries = sources.filter((source) => signatures(source).length > 0);
  const binary = await inline(await compile(entries));
  const lines = [
    '// Written by scripts/build-kernels.mjs.',
    `export interface Kernels {\n${entries.flatMap(signatures).join('\n')}\n}`,
    `export const STATIC_BYTES = ${STATIC_BYTES};`,
    `export const KERNELS_BASE64: string = '${Buffer.from(binary).toString('base64')}';\n`,
  ];
  writeFileSync(join(ROOT, PRODUCT), lines.join('\n'));
}
