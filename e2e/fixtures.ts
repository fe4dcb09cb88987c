import os from 'node:os'
import { expect, test as base } from '@playwright/test'
import { launchBrowser, openEditor } from './desktop/programs.ts'
import { VirtualDesktop } from './desktop/virtual-desktop.ts'
import { Product } from './product.ts'

export { expect }

/** Marks a test in which nothing runs against the clock, so that it can live on the time that the others leave. */
export const PATIENT = { tag: '@patient' }

interface Fixtures {
  /** With no screen and no sound. */
  offscreen: Product
  /** On the virtual desktop. */
  product: Product
}

interface Shared {
  priority: void
  desktop: VirtualDesktop
  editor: Awaited<ReturnType<typeof openEditor>>
}

async function lend<T>(thing: T, use: (thing: T) => Promise<void>, end: (thing: T) => Promise<void>): Promise<void> {
  await use(thing)
  await end(thing)
}

// Playwright reads a fixture's needs from its first parameter, which must be a pattern.
/* oxlint-disable no-empty-pattern */
export const test = base.extend<Fixtures, Shared>({
  priority: [
    async ({}, use, { project }) => {
      if (project.name === 'patient') {
        os.setPriority(19)
        // A second thread would spin while the first waits for a core.
        process.env.ANTIPHON_THREADS = '1'
      }
      await use()
    },
    { scope: 'worker', auto: true },
  ],
  desktop: [
    async ({}, use) => lend(await VirtualDesktop.start(), use, (desktop) => desktop.stop()),
    { scope: 'worker' },
  ],
  editor: [
    async ({ desktop }, use) => lend(await openEditor(desktop), use, (editor) => editor.close()),
    { scope: 'worker' },
  ],
  page: async ({}, use, { timeout }) => {
    const browser = await launchBrowser()
    const context = await browser.newContext({
      viewport: { width: 1180, height: 760 },
      permissions: ['clipboard-read', 'clipboard-write'],
    })
    context.setDefaultTimeout(timeout / 6)
    const errors: Error[] = []
    context.on('weberror', (error) => errors.push(error.error()))
    await use(await context.newPage())
    await browser.close()
    expect(errors).toEqual([])
  },
  offscreen: ({}, use) => lend(new Product(), use, (product) => product.stop()),
  product: ({ desktop }, use) => lend(new Product(desktop.env), use, (product) => product.stop()),
})
