import { AudioLines, Box, Settings2, type LucideIcon } from 'lucide-react'
import type { ComponentType } from 'react'
import { CapturesPage } from '../captures/captures-page.tsx'
import { ModelsPage } from '../models/models-page.tsx'
import { SettingsPage } from '../settings/settings-page.tsx'

interface Workspace {
  id: 'captures' | 'models' | 'settings'
  icon: LucideIcon
  page: ComponentType
  /** Sits in the lower part of the rail. */
  isTool?: boolean
}

export const WORKSPACES: Workspace[] = [
  { id: 'captures', icon: AudioLines, page: CapturesPage },
  { id: 'models', icon: Box, page: ModelsPage, isTool: true },
  { id: 'settings', icon: Settings2, page: SettingsPage, isTool: true },
]

export function workspaceOf(id: string): Workspace {
  return (
    WORKSPACES.find((workspace) => workspace.id === id) ?? WORKSPACES.find((workspace) => workspace.id === 'captures')!
  )
}
