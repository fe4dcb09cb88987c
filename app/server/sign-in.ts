import { createHash } from 'node:crypto'
import type { Context } from 'hono'
import { getCookie, setCookie } from 'hono/cookie'
import { t } from '../contract/messages.ts'
import { grant, isGrant, type Env } from './guards.ts'

const COOKIE = 'antiphon'
const DAYS = 30

const SCRIPT = `
const enter = async (token) => {
  const { ok } = await fetch('/session', { method: 'POST', headers: { authorization: 'Bearer ' + token } }).catch(() => ({}))
  if (!ok) return void (document.querySelector('[role=alert]').hidden = false)
  localStorage.setItem('token', token)
  location.reload()
}
document.forms[0].onsubmit = (event) => (event.preventDefault(), enter(event.target.token.value.trim()))
if (location.hash.startsWith('#token=')) enter(location.hash.slice(7))`
const STYLE = `
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
form { display: grid; max-width: 22rem; margin: 25vh auto; gap: 0.75rem }
h1, p { margin: 0 }
input, button { padding: 0.5rem; font: inherit }`

const hashOf = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`
export const SIGN_IN_SOURCES = { script: hashOf(SCRIPT), style: hashOf(STYLE) }

/** A page's own files cannot be asked for with a token. The cookie opens those and signed links, and no API. */
export function startSession(context: Context<Env>, token: string, isSecure: boolean): Response {
  setCookie(context, COOKIE, grant(`session ${token}`, Date.now() + DAYS * 86_400_000), {
    httpOnly: true,
    sameSite: 'Strict',
    secure: isSecure,
    maxAge: DAYS * 86_400,
  })
  return context.body(null, 204)
}

export const hasSession = (context: Context<Env>, token: string): boolean =>
  isGrant(getCookie(context, COOKIE) ?? '', `session ${token}`)

export const signInPage = (context: Context<Env>): Response =>
  context.html(
    `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width"><title>Antiphon</title>
<style>${STYLE}</style><main><form><h1>Antiphon</h1><label for="token">${t('server.signIn')}</label>
<input id="token" type="password" required autofocus><button>${t('server.open')}</button>
<p role="alert" hidden>${t('server.wrongToken')}</p></form></main><script>${SCRIPT}</script>`,
    401,
  )
