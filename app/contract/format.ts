/** 83 seconds is "1:23"; an hour is "1:00:00". */
export function clock(seconds: number): string {
  const whole = Math.round(seconds)
  const pad = (value: number): string => String(value).padStart(2, '0')
  const minutes = Math.floor(whole / 60)
  return `${minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${pad(minutes % 60)}`}:${pad(whole % 60)}`
}

export function size(bytes: number): string {
  return bytes >= 1e9 ? `${(bytes / 1e9).toFixed(1)} GB` : `${Math.max(1, Math.round(bytes / 1e6))} MB`
}

/** Names are the same whatever their case, spaces and hyphens. */
export function sameName(a: string, b: string): boolean {
  const bare = (name: string): string =>
    name
      .normalize('NFC')
      .toLowerCase()
      .replace(/[\s_-]/g, '')
  return bare(a) === bare(b)
}

/** The first words of a text, safe as a file name on every system. */
export function fileName(text: string, extension: string): string {
  const words = (text.slice(0, 200).match(/[\p{L}\p{N}\p{M}]{1,12}/gu) ?? ['speech']).slice(0, 6).join('-')
  return `${words.replace(/^(con|prn|aux|nul|com\d|lpt\d)$/i, '$1-')}.${extension}`
}

/** The name, with a number after it if it is taken. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let free = name
  for (let copy = 2; isTaken(free); copy++) free = `${name.slice(0, 90)} ${copy}`
  return free
}

/** "pt-BR" is "pt", and "auto" is none. */
export const languageCode = (language: string | null | undefined): string | undefined =>
  language
    ?.toLowerCase()
    .split(/[-_]/)[0]
    ?.replace(/^auto$/, '') || undefined

/** In a folder, only these are taken. A file that is named outright is judged by its content. */
export function isMediaName(name: string): boolean {
  return (
    !/(^|[/\\])\./.test(name) &&
    /\.(wav|mp3|m4[abv]|aac|flac|ogg|oga|opus|wma|aiff?|amr|caf|mka|mp4|mov|mkv|webm|avi|wmv|mpe?g|3gp|mts|flv)$/i.test(
      name,
    )
  )
}

/** Every kind of line end, with the doubled return of a file that was converted twice. */
export const LINE_END = /\r{0,2}\n|[\r\u2028\u2029\f]/g
