import { expect, test } from 'vitest'
import { eagerClipboard } from './eager-clipboard.ts'

test.each([
  [undefined, 'before'],
  ['meanwhile', 'meanwhile'],
])('after a copy of %s during a paste, the clipboard holds %s', async (copied, expected) => {
  const history = ['before']
  const board = {
    read: () => history.at(-1),
    write: (value) => history.push(value),
    ofText: (text) => text,
    stamp: () => history.length,
  }
  const loan = await eagerClipboard(board, 0).lend('ours')
  expect(board.read()).toBe('ours')
  if (copied) board.write(copied)
  await loan.giveBack()
  expect(board.read()).toBe(expected)
})
