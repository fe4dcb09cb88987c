import { defineConfig } from '@playwright/test'

export default defineConfig({
  testDir: 'e2e',
  // Speech is played in real time, and a second worker would starve it.
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  forbidOnly: true,
  // Real recognition of real-time audio varies a little. A test that needs its retry is reported as flaky.
  retries: process.env.CI ? 1 : 0,
  reporter: 'list',
})
