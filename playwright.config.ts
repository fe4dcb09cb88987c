import { defineConfig } from '@playwright/test'

export default defineConfig({
  testDir: 'e2e',
  // Speech is played in real time, and an equal worker would starve it. The second has the lowest priority.
  workers: 2,
  projects: [
    { name: 'live', grepInvert: /@patient/, workers: 1 },
    { name: 'patient', grep: /@patient/, workers: 1, timeout: 600_000, expect: { timeout: 120_000 } },
  ],
  timeout: 120_000,
  expect: { timeout: 20_000 },
  forbidOnly: true,
  // Real recognition of real-time audio varies a little. A test that needs its retry is reported as flaky.
  retries: process.env.CI ? 1 : 0,
  reporter: 'list',
})
