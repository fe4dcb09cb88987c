const NAMES = new Intl.DisplayNames([document.documentElement.lang], { type: 'language' })

export function languageName(code: string): string {
  return NAMES.of(code) ?? code
}
