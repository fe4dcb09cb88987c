import {
  AudioLines,
  BookOpen,
  Box,
  Settings2,
  SlidersVertical,
  Sparkles,
  UsersRound,
  Workflow,
  type LucideIcon,
} from 'lucide-react'
import type { ComponentType } from 'react'
import { CapturesPage } from '../captures/captures-page.tsx'
import { EffectsPage } from '../effects/effects-page.tsx'
import { GeneratePage } from '../generate/generate-page.tsx'
import { ModelsPage } from '../models/models-page.tsx'
import { PipelinesPage } from '../pipelines/pipelines-page.tsx'
import { SettingsPage } from '../settings/settings-page.tsx'
import { StoriesPage } from '../stories/stories-page.tsx'
import { VoicesPage } from '../voices/voices-page.tsx'

interface Workspace {
  id: 'generate' | 'stories' | 'captures' | 'voices' | 'pipelines' | 'effects' | 'models' | 'settings'
  icon: LucideIcon
  page: ComponentType
  /** Sits in the lower part of the rail. */
  isTool?: boolean
}

export const WORKSPACES: Workspace[] = [
  { id: 'generate', icon: Sparkles, page: GeneratePage },
  { id: 'stories', icon: BookOpen, page: StoriesPage },
  { id: 'captures', icon: AudioLines, page: CapturesPage },
  { id: 'voices', icon: UsersRound, page: VoicesPage },
  { id: 'pipelines', icon: Workflow, page: PipelinesPage, isTool: true },
  { id: 'effects', icon: SlidersVertical, page: EffectsPage, isTool: true },
  { id: 'models', icon: Box, page: ModelsPage, isTool: true },
  { id: 'settings', icon: Settings2, page: SettingsPage, isTool: true },
]

export function workspaceOf(id: string): Workspace {
  return (
    WORKSPACES.find((workspace) => workspace.id === id) ?? WORKSPACES.find((workspace) => workspace.id === 'captures')!
  )
}
