import { open } from 'node:fs/promises'

// node-av cannot write chapters, so they and the cover are added to the finished file's index, which comes last.

const CHAPTER_TRACK = 2
const UNITY_MATRIX = [0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000]

export interface Chapter {
  title: string
  start: number
  end: number
}

function words(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer).swap32()
}

function box(type: string, ...contents: Buffer[]): Buffer {
  const body = Buffer.concat(contents)
  return Buffer.concat([words(8 + body.length), Buffer.from(type, 'latin1'), body])
}

/** The box with more at the end of its first descendant along `path`. */
function appended(outer: Buffer, [next, ...rest]: string[], extra: Buffer): Buffer {
  const type = outer.toString('latin1', 4, 8)
  if (!next) return box(type, outer.subarray(8), extra)
  let at = type === 'meta' ? 12 : 8
  while (outer.toString('latin1', at + 4, at + 8) !== next) at += outer.readUInt32BE(at)
  const end = at + outer.readUInt32BE(at)
  return box(type, outer.subarray(8, at), appended(outer.subarray(at, end), rest, extra), outer.subarray(end))
}

/** QuickTime's kind, which every player reads: a text track with a sample for each title. */
function chapterTrack(lengths: number[], samples: Buffer[], offset: number, movieScale: number): Buffer {
  const total = lengths.reduce((sum, length) => sum + length)
  const description = box('text', words(0, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0))
  const table = box(
    'stbl',
    box('stsd', words(0, 1), description),
    box('stts', words(0, lengths.length, ...lengths.flatMap((length) => [1, length]))),
    box('stsc', words(0, 1, 1, samples.length, 1)),
    box('stsz', words(0, 0, samples.length, ...samples.map(({ length }) => length))),
    box('stco', words(0, 1, offset)),
  )
  const information = box(
    'minf',
    box('gmhd', box('gmin', words(0, 0x408000, 0x80008000, 0))),
    box('dinf', box('dref', words(0, 1), box('url ', words(1)))),
    table,
  )
  return box(
    'trak',
    box(
      'tkhd',
      words(2, 0, 0, CHAPTER_TRACK, 0, Math.round((total * movieScale) / 1000), 0, 0, 0, 0, ...UNITY_MATRIX, 0, 0),
    ),
    box(
      'mdia',
      box('mdhd', words(0, 0, 0, 1000, total, 0x55c40000)),
      box('hdlr', words(0, 0), Buffer.from('text'), Buffer.alloc(13)),
      information,
    ),
  )
}

export async function addToMp4(file: string, chapters: Chapter[], cover: Buffer | undefined): Promise<void> {
  const handle = await open(file, 'r+')
  try {
    const read = async (position: number, length: number): Promise<Buffer> =>
      (await handle.read(Buffer.alloc(length), 0, length, position)).buffer
    let at = 0
    let head = await read(0, 8)
    while (head.toString('latin1', 4) !== 'moov') {
      if (head.readUInt32BE() < 8) throw new Error('The encoded file has no index.')
      head = await read((at += head.readUInt32BE()), 8)
    }
    let index = await read(at, head.readUInt32BE())
    const isPng = cover?.[0] === 0x89
    if (cover)
      index = appended(index, ['udta', 'meta', 'ilst'], box('covr', box('data', words(isPng ? 14 : 13, 0), cover)))
    const samples = chapters.map(({ title }) =>
      Buffer.concat([words(Buffer.byteLength(title)).subarray(2), Buffer.from(title), box('encd', words(256))]),
    )
    if (chapters.length > 0) {
      const lengths = chapters.map(({ start, end }) => Math.round(end * 1000) - Math.round(start * 1000))
      // The movie header is the index's first box, and its last field is the next free track number.
      const headerEnd = 8 + index.readUInt32BE(8)
      index.writeUInt32BE(CHAPTER_TRACK + 1, headerEnd - 4)
      const movieScale = index.readUInt32BE(index[16] === 1 ? 36 : 28)
      index = appended(
        appended(index, ['trak'], box('tref', box('chap', words(CHAPTER_TRACK)))),
        [],
        chapterTrack(lengths, samples, at + 8, movieScale),
      )
    }
    const tail = Buffer.concat([box('mdat', ...samples), index])
    await handle.write(tail, 0, tail.length, at)
  } finally {
    await handle.close()
  }
}
