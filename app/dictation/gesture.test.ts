import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { Gesture } from './gesture.ts'

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

/** "+F9" presses, "-F9" releases, and a number waits that many milliseconds. */
function play(chord, script) {
  const calls = []
  const recorder = { isRecording: false }
  for (const name of ['start', 'latch', 'stop', 'cancel']) {
    recorder[name] = () => {
      calls.push(name)
      recorder.isRecording = name === 'start' || name === 'latch'
    }
  }
  const gesture = new Gesture(recorder)
  gesture.chord = chord.split('+')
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
