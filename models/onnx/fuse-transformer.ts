import type { Editor } from './editor.ts'

/** Rotary positions that turn pairs of neighbours, in the first part of each head. */
function fuseRotations(editor: Editor, heads: number): void {
  const toAngles = ['Concat', 'Add', 'Mul', 'Unsqueeze', 'Cos', 'Reshape', 'Concat', 'Unsqueeze', 'Transpose', 'MatMul']
  let tables: string[] | undefined
  for (const each of editor.nodes('Concat')) {
    const [angles, product] = editor.chain(each.output![0]!, ...toAngles)?.slice(-2) ?? []
    const [rest] = editor.chain(each.input![1]!, 'Slice') ?? []
    const pairs = editor.floats(product?.input![0])?.values.length
    if (!pairs || !rest) continue
    const rows = editor.add('Reshape', [angles!.output![0]!, editor.integers([-1, pairs])])
    tables ??= [editor.integers([0]), editor.add('Cos', [rows]), editor.add('Sin', [rows])]
    const shape = { interleaved: 1, rotary_embedding_dim: 2 * pairs, num_heads: heads }
    editor.replace(each, editor.add('com.microsoft.RotaryEmbedding', [rest.input![0]!, ...tables], shape))
  }
}

/** The keys are otherwise copied twice for every token: once to turn them, and once to scale them. */
function fuseScores(editor: Editor, width: number): void {
  for (const each of editor.nodes('MatMul')) {
    const [queries] = editor.chain(each.input![0]!, 'Mul') ?? []
    const [, keys] = editor.chain(each.input![1]!, 'Mul', 'Transpose') ?? []
    if (!queries || !keys?.attribute!.some(({ ints }) => String(ints) === '0,1,3,2')) continue
    const inputs = [queries.input![0]!, keys.input![0]!]
    editor.replace(each, editor.add('com.microsoft.FusedMatMul', inputs, { transB: 1, alpha: width ** -0.5 }))
  }
}

/** Splitting a row into heads, or joining them again, keeps the batch and the length, so neither need be measured. */
function fixShapes(editor: Editor): void {
  for (const each of editor.nodes('Reshape')) {
    const parts = editor.chain(each.input![1]!, 'Concat', 'Unsqueeze', 'Gather', 'Shape')?.[0]!.input!.slice(2)
    const sizes = parts?.map((name) => editor.stored(name)?.rawData)
    if (!each.name!.includes('_attn/') || !sizes?.length || !sizes.every((bytes) => bytes?.length === 8)) continue
    const shape = [0, 0, ...sizes.map((bytes) => Buffer.from(bytes!).readInt32LE())]
    editor.replace(each, editor.add('Reshape', [each.input![0]!, editor.integers(shape)]))
  }
}

/**
 * An export spells each layer out in some 170 small steps, which take longer than its arithmetic.
 * Those that match the runtime's own operators are replaced; any others stay as they are.
 */
export function fuseTransformer(editor: Editor, heads: number, width: number): void {
  fixShapes(editor)
  fuseRotations(editor, heads)
  fuseScores(editor, width)
}
