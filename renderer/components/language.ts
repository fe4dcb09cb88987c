const nameIn = (language: string, code: string): string =>
  new Intl.DisplayNames([language], { type: 'language' }).of(code) ?? code

export const languageName = (code: string): string => nameIn(document.documentElement.lang, code)

/** As its own speakers write it. */
export const nativeName = (code: string): string => nameIn(code, code)
