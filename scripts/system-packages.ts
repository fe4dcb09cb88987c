import { spawnSync } from 'node:child_process'

/** Debian's names. Where a library was renamed for 64-bit time, either name will do. */
const TO_RUN = [
  'libx11-6',
  'libxtst6',
  'libxt6',
  'libxrandr2',
  'libasound2',
  'libasound2-plugins',
  'libpulse0',
  'libgtk-3-0',
  'libnss3',
  'libgbm1',
  'g++',
  'make',
  'cmake',
]
const TO_TEST = [
  'xvfb',
  'openbox',
  'xdotool',
  'xclip',
  'xterm',
  'x11-xkb-utils',
  'xinput',
  'sway',
  'foot',
  'wtype',
  'wl-clipboard',
  'pulseaudio',
  'pulseaudio-utils',
  'chromium',
  'ffmpeg',
  'procps',
  'redis-server',
  'dbus',
  'gnome-keyring',
  'openssl',
  'python3',
  'python3-venv',
]

function output(command: string, ...args: string[]): string {
  return spawnSync(command, args, { encoding: 'utf8' }).stdout ?? ''
}

/** Installs what is missing when run as root; otherwise prints the command. Returns whether all is there. */
export function installSystemPackages(forTests: boolean): boolean {
  const listing = output('dpkg-query', '--show', '--showformat', '${db:Status-Status} ${Package}\n')
  // Other systems have these libraries with their desktop; `antiphon doctor` reports any that fails.
  if (!listing) return true
  const installed = new Set(listing.split('\n').map((line) => /^installed (.+?)(t64)?$/.exec(line)?.[1]))
  const missing = [...TO_RUN, ...(forTests ? TO_TEST : [])].filter((name) => !installed.has(name))
  if (missing.length === 0) return true

  const install = (): string => {
    const names = missing.map((name) =>
      name.startsWith('lib') && output('apt-cache', 'show', `${name}t64`) ? `${name}t64` : name,
    )
    return `apt-get install -y --no-install-recommends ${names.join(' ')}`
  }
  if (process.getuid?.() === 0) {
    console.error(`Installing system packages: ${missing.join(' ')}…`)
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }
    spawnSync('apt-get', ['update', '-qq'], { stdio: 'ignore', env })
    if (
      spawnSync(`${install()} -qq -o DPkg::Lock::Timeout=300`, {
        shell: true,
        stdio: ['ignore', 'ignore', 'inherit'],
        env,
      }).status === 0
    )
      return true
  }
  console.error(`Some system packages are missing. Run: sudo ${install()}`)
  return false
}
