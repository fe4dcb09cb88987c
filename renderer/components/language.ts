export function languageName(code: string, spokenIn = document.documentElement.lang): string {
  return new Intl.DisplayNames([spokenIn], { type: 'language' }).of(code) ?? code
}
