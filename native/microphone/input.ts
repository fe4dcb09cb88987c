/** 16 ms of audio: the most that can be on its way when a key comes up. */
export const BLOCK = 256

/** An open microphone, giving 16-bit mono at the recognisers' rate. */
export interface Input {
  read(): Promise<Int16Array>
  close(): Promise<void>
}
