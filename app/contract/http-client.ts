import { createORPCClient } from '@orpc/client'
import { OpenAPILink } from '@orpc/openapi-client/fetch'
import { API_PREFIX, contract, type Client } from './contract.ts'

export function httpClient(origin: string, token: string): Client {
  return createORPCClient(
    new OpenAPILink(contract, { url: origin + API_PREFIX, headers: { authorization: `Bearer ${token}` } }),
  )
}
