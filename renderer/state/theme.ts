import type { Settings } from '../../app/contract/settings.ts'

const wantsDark = matchMedia('(prefers-color-scheme: dark)')
const wantsContrast = matchMedia('(prefers-contrast: more)')
let chosen: Settings['theme'] = 'system'

export function applyTheme(theme = chosen): void {
  chosen = theme
  const system = wantsContrast.matches ? 'contrast' : wantsDark.matches ? 'dark' : 'light'
  document.documentElement.dataset.scheme = theme === 'system' ? system : theme
}

for (const preference of [wantsDark, wantsContrast]) preference.addEventListener('change', () => applyTheme())
applyTheme()
