import { createApi, fakeBaseQuery } from '@reduxjs/toolkit/query/react'
import { describe } from '../../app/contract/errors.ts'
import { client } from './client.ts'

function asked<Input, Output>(
  ask: (input: Input) => Promise<Output>,
): (input: Input) => Promise<{ data: Output } | { error: string }> {
  return (input) =>
    ask(input).then(
      (data) => ({ data }),
      (error: unknown) => ({ error: describe(error) }),
    )
}

/** Stored lists, asked for again whenever the core says that they have changed. */
export const queries = createApi({
  baseQuery: fakeBaseQuery<string>(),
  tagTypes: ['captures'],
  endpoints: (build) => ({
    captures: build.query({
      queryFn: asked((filter: { search: string; limit: number }) => client.captures.list(filter)),
      providesTags: ['captures'],
    }),
    capturePeaks: build.query({ queryFn: asked((id: string) => client.captures.peaks({ id })) }),
    microphones: build.query({ queryFn: asked((_: void) => client.microphones.list()) }),
  }),
})
