/** For a model whose files are all there at their sizes, and so are most likely damaged. */
export function wouldNotLoad(place: string, cause: unknown): Error {
  const { message } = cause as Error
  return new Error(`The model at ${place} would not load; remove it and get it again. (${message})`, { cause })
}
