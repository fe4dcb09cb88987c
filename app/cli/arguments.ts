import { InvalidArgumentError } from 'commander'

export function numberArgument(written: string): number {
  if (!written.trim() || !Number.isFinite(Number(written))) throw new InvalidArgumentError('Use a number.')
  return Number(written)
}

export function wholeNumber(least: number, most: number): (written: string) => number {
  return (written) => {
    if (!/^\d+$/.test(written) || Number(written) < least || Number(written) > most)
      throw new InvalidArgumentError(`Use a number from ${least} to ${most}.`)
    return Number(written)
  }
}
