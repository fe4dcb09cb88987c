import { t } from '../../app/contract/messages.ts'

/** What to paste into each client, and where. */
export function snippetsFor({
  origin,
  command: [program = '', ...rest],
}: {
  origin: string
  command: string[]
}): Record<string, { help: string; code: string }> {
  const server = (client: string): { command: string; args: string[] } => ({
    command: program,
    args: [...rest, 'mcp', '--client', client],
  })
  const inFile = (file: string, content: object): { help: string; code: string } => ({
    help: t('agents.inFile', { file }),
    code: JSON.stringify(content, null, 2),
  })
  const quoted = (word: string): string =>
    /^[\w./:-]+$/.test(word) ? word : program.includes('\\') ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`
  const added = (tool: string, client: string): { help: string; code: string } => ({
    help: t('agents.inTerminal'),
    code: `${tool} mcp add antiphon -- ${[program, ...server(client).args].map(quoted).join(' ')}`,
  })
  return {
    'Claude Code': added('claude', 'claude-code'),
    'Claude Desktop': inFile('claude_desktop_config.json', { mcpServers: { antiphon: server('claude-desktop') } }),
    Codex: added('codex', 'codex'),
    Cursor: inFile('~/.cursor/mcp.json', { mcpServers: { antiphon: server('cursor') } }),
    'VS Code': inFile('.vscode/mcp.json', { servers: { antiphon: { type: 'stdio', ...server('vscode') } } }),
    MCP: { help: t('agents.overHttp'), code: `${origin}/mcp` },
    OpenAI: { help: t('agents.inCode'), code: `new OpenAI({ baseURL: '${origin}/v1', apiKey: 'local' })` },
    Deepgram: { help: t('agents.inCode'), code: `new DeepgramClient({ baseUrl: '${origin}', apiKey: 'local' })` },
    curl: { help: t('agents.inTerminal'), code: `curl ${origin}/speak --json '{"text": "Hello"}'` },
  }
}
