import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'

test('reading a tensor a million times keeps no memory', () => {
  const program = `
    const { Tensor } = await import(${JSON.stringify(new URL('tensor.ts', import.meta.url))})
    const tensor = Tensor.of(new Float32Array(4), [4])
    const after = (reads) => {
      while (reads--) tensor.floats(0, 4)
      gc()
      return process.memoryUsage.rss()
    }
    const before = after(200_000)
    console.log(String((after(1_000_000) - before) / 1e6))`
  const flags = ['--expose-gc', '--max-semi-space-size=2', '--input-type=module']
  const megabytes = Number.parseFloat(execFileSync(process.execPath, [...flags, '-e', program], { encoding: 'utf8' }))
  expect(megabytes).toBeLessThan(8)
})
