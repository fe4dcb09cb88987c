import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { Gesture } from './gesture.ts'

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

/** "+F9" presses, "-F9" releases, and a number waits that many milliseconds. */
function play(chord, script, toggles = false) {
  const calls = []
  const recorder = { isBusy: false }
  for (const name of ['start', 'latch', 'stop', 'cancel']) {
    recorder[name] = (options) => {
      calls.push(options?.mode ?? name)
      recorder.isBusy = name === 'start' || name === 'latch'
    }
  }
  const gesture = new Gesture(recorder)
  gesture.toggles = toggles
  gesture.bindings = [
    { chord: chord.split('+') },
    { chord: [...chord.split('+'), 'F1'], mode: 'formal' },
    { chord: ['F2'], action: () => calls.push('again') },
  ]
  for (const step of `${script} 100`.split(' ')) {
    if (step[0] === '+') gesture.press(step.slice(1))
    else if (step[0] === '-') gesture.release(step.slice(1))
    else vi.advanceTimersByTime(Number(step))
  }
  return calls.join(' ')
}

test.each([
  ['a hold', '+F9 300 -F9', 'start stop'],
  ['a tap', '+F9 299 -F9', 'start cancel'],
  ['auto-repeat as presses', '+F9 500 +F9 30 +F9 30 -F9', 'start stop'],
  ['auto-repeat as pairs', '+F9 500 -F9 1 +F9 30 -F9 1 +F9 30 -F9', 'start stop'],
  ['a latch, ended by the chord', '+F9 100 +Space -Space -F9 5000 +F9 50 -F9', 'start latch stop'],
  ['Escape', '+F9 800 +Escape -Escape 100 +F9 500 -F9', 'start cancel'],
  ['a slip late in a hold', '+F9 2000 +KeyA -KeyA -F9', 'start stop'],
])('%s', (_, script, expected) => {
  expect(play('F9', script)).toBe(expected)
})

test.each([
  ['either order', '+ShiftRight +ControlRight 400 -ShiftRight -ControlRight', 'start stop'],
  ['half the chord', '+ControlRight 400 -ControlRight', ''],
  ['the other side', '+ControlLeft +ShiftLeft 400 -ShiftLeft -ControlLeft', ''],
  ['a shortcut that begins alike', '+ControlRight +ShiftRight 200 +KeyT 300 -KeyT -ShiftRight', 'start cancel'],
])('two modifiers: %s', (_, script, expected) => {
  expect(play('ControlRight+ShiftRight', script)).toBe(expected)
})

test.each([
  ['a longer chord takes over', '+F9 50 +F1 500 -F1 -F9', false, 'start cancel formal stop'],
  ['an action runs once, however long it is held', '+F2 500 +F2 30 -F2', false, 'again'],
  ['a toggle', '+F9 50 -F9 3000 +F9 50 -F9', true, 'start latch stop'],
])('%s', (_, script, toggles, expected) => {
  expect(play('F9', script, toggles)).toBe(expected)
})
