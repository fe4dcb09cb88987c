import { Fragment, type ReactNode } from 'react'
import { createRoot } from 'react-dom/client'
import { Provider } from 'react-redux'
import { followCore, store, useStore } from './state/store.ts'

/** Text is looked up as it is drawn, so a new language draws everything anew. */
function InLanguage({ children }: { children: ReactNode }): ReactNode {
  return <Fragment key={useStore(() => document.documentElement.lang)}>{children}</Fragment>
}

export function mount(page: ReactNode): void {
  createRoot(document.getElementById('root')!).render(
    <Provider store={store}>
      <InLanguage>{page}</InLanguage>
    </Provider>,
  )
  void followCore()
}
