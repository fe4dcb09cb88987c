import type { ReactNode } from 'react'
import { createRoot } from 'react-dom/client'
import { Provider } from 'react-redux'
import { followCore, store } from './state/store.ts'

export function mount(page: ReactNode): void {
  createRoot(document.getElementById('root')!).render(<Provider store={store}>{page}</Provider>)
  void followCore()
}
