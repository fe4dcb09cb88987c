import { mkdir, rm, writeFile } from 'node:fs/promises'
import os from 'node:os'
import path from 'node:path'
import { run } from '../run.ts'

const RUN_KEY = String.raw`HKCU\Software\Microsoft\Windows\CurrentVersion\Run`

/** A desktop entry's argument is escaped once for its quotes, and once more as a string. */
function desktopEntry(command: string[]): string {
  const quoted = command.map(
    (part) =>
      `"${part
        .replace(/["`$\\]/g, '\\$&')
        .replaceAll('\\', '\\\\')
        .replaceAll('%', '%%')}"`,
  )
  return `[Desktop Entry]\nType=Application\nName=Antiphon\nExec=${quoted.join(' ')}\n`
}

function launchAgent(command: string[]): string {
  const strings = command.map((part) => `<string>${part.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</string>`)
  return `<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0"><dict>
<key>Label</key><string>org.antiphon.studio</string>
<key>ProgramArguments</key><array>${strings.join('')}</array>
<key>RunAtLoad</key><true/>
</dict></plist>
`
}

/** Has the system run `command` at each login, or with null no longer. */
export async function setLoginCommand(command: string[] | null): Promise<void> {
  if (process.platform === 'win32') {
    const line = command?.map((part) => `"${part}"`).join(' ')
    if (line) await run(['reg', 'add', RUN_KEY, '/v', 'Antiphon', '/d', line, '/f'])
    else await run(['reg', 'delete', RUN_KEY, '/v', 'Antiphon', '/f']).catch(() => {})
    return
  }
  const isMac = process.platform === 'darwin'
  const file = isMac
    ? path.join(os.homedir(), 'Library/LaunchAgents/org.antiphon.studio.plist')
    : path.join(process.env.XDG_CONFIG_HOME || path.join(os.homedir(), '.config'), 'autostart/antiphon.desktop')
  if (!command) return rm(file, { force: true })
  await mkdir(path.dirname(file), { recursive: true })
  await writeFile(file, (isMac ? launchAgent : desktopEntry)(command))
}
