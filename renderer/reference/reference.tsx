import '../styles/base.css'
import '../styles/controls.css'
import '../styles/layout.css'
import './reference.css'
import { useState, type ReactNode } from 'react'
import { createRoot } from 'react-dom/client'
import { t } from '../../app/contract/messages.ts'
import { Section } from '../components/page.tsx'
import { shapeOf, type Schema } from './shape.ts'

type Body = { content?: Record<string, { schema: Schema }> }

interface Operation {
  operationId: string
  summary: string
  parameters?: { name: string; in: string; required?: boolean; schema: Schema }[]
  requestBody?: Body
  responses: Record<string, Body>
}

function Route({ route, summary, parameters = [], requestBody, responses }: Operation & { route: string }): ReactNode {
  const query = parameters.filter((each) => each.in === 'query')
  const asked = {
    properties: Object.fromEntries(query.map(({ name, schema }) => [name, schema])),
    required: query.flatMap(({ name, required }) => (required ? [name] : [])),
  }
  const { 'application/json': plain, 'text/event-stream': events } = responses[200]?.content ?? {}
  const parts = [
    ['reference.takes', requestBody?.content?.['application/json']?.schema ?? (query.length > 0 ? asked : undefined)],
    [events ? 'reference.streams' : 'reference.gives', events?.schema.oneOf?.[0]?.properties?.data ?? plain?.schema],
  ] as const
  return (
    <details>
      <summary>
        <code>{route}</code> {summary}
      </summary>
      {parts.map(
        ([title, schema]) =>
          schema &&
          !['', '{}', 'unknown'].includes(shapeOf(schema)) && (
            <div key={title} className="stack">
              <h3>{t(title)}</h3>
              <pre>{shapeOf(schema)}</pre>
            </div>
          ),
      )}
    </details>
  )
}

function Reference({ paths }: { paths: Record<string, Record<string, Operation>> }): ReactNode {
  const [search, setSearch] = useState('')
  const routes = Object.entries(paths)
    .flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => ({
        ...operation,
        route: `${method.toUpperCase()} /api${path}`,
      })),
    )
    .filter(({ route, summary }) => `${route} ${summary}`.toLowerCase().includes(search.toLowerCase()))
  const groupOf = ({ operationId }: Operation): string => operationId.split('.')[0]!
  return (
    <main className="reference">
      <div className="column">
        <div className="stack">
          <h1>{t('reference.title')}</h1>
          <p className="muted">
            {t('reference.help')} <a href="/openapi.json">openapi.json</a>
          </p>
          <input
            type="search"
            className="field"
            aria-label={t('reference.search')}
            placeholder={t('reference.search')}
            value={search}
            onChange={({ target }) => setSearch(target.value)}
          />
        </div>
        {[...new Set(routes.map(groupOf))].map((group) => (
          <Section key={group} title={group}>
            {routes
              .filter((each) => groupOf(each) === group)
              .map((each) => (
                <Route key={each.route} {...each} />
              ))}
          </Section>
        ))}
      </div>
    </main>
  )
}

document.documentElement.dataset.scheme = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light'
createRoot(document.getElementById('root')!).render(<Reference {...await (await fetch('/openapi.json')).json()} />)
