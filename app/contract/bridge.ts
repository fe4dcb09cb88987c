/** A page posts this with a message port, and the preload script hands the port to the main process. */
export const CONNECT = 'antiphon:connect'

/** The name under which the preload script tells a page that it runs in the desktop app. */
export const DESKTOP_FLAG = 'antiphonDesktop'
