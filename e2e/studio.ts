import { AxeBuilder } from '@axe-core/playwright'
import { expect, type Page } from '@playwright/test'
import type { Running } from './product.ts'

export async function openStudio(page: Page, { origin, token }: Running, workspace: string): Promise<void> {
  await page.goto(`${origin}/#token=${token}`)
  await goTo(page, workspace)
}

export async function goTo(page: Page, workspace: string): Promise<void> {
  await page.getByRole('navigation').getByRole('button', { name: workspace }).click()
}

/** Keeps a picture for people to look at, and checks what a machine can. */
export async function review(page: Page, name: string): Promise<void> {
  await page.screenshot({ path: `test-results/screens/${name}.png` })
  const { violations } = await new AxeBuilder({ page }).withTags(['wcag2a', 'wcag2aa', 'wcag21aa']).analyze()
  expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 200)}`))).toEqual([])
}
