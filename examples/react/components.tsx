import { Suspense, use, useSyncExternalStore } from 'react'
import { useService } from './services.js'
import type { ListStore } from './store.js'

const price = (cents: number) => `$${(cents / 100).toFixed(2)}`

/** `useService` finds a service, and this watches the items inside it. */
function useItems<Item>(store: ListStore<Item>) {
  return useSyncExternalStore(store.subscribe, store.items)
}

export function UserPicker(props: { user: string | undefined; onChange: (user: string | undefined) => void }) {
  return (
    <div className="users" role="radiogroup" aria-labelledby="users-label">
      <span id="users-label">Signed in as</span>
      {[undefined, 'Alice', 'Bob'].map((user) => (
        <label key={user ?? 'Nobody'}>
          <input type="radio" name="user" checked={user === props.user} onChange={() => props.onChange(user)} />
          {user ?? 'Nobody'}
        </label>
      ))}
    </div>
  )
}

function Profile() {
  const profile = use(useService('profile'))
  return (
    <>
      <h2>Hello, {profile.name}</h2>
      <p>Your usual is {profile.usual}.</p>
    </>
  )
}

/** Only the greeting waits for the profile. The menu and the cart work meanwhile. */
export function Greeting() {
  return (
    <div className="greeting" aria-live="polite">
      <Suspense fallback={<p>Loading your profile…</p>}>
        <Profile />
      </Suspense>
    </div>
  )
}

export function Menu() {
  const teas = useService('teas')
  const cart = useService('billing.cart')
  return (
    <ul className="menu" aria-label="Teas">
      {teas.map((tea) => (
        <li key={tea.name}>
          <div>
            <strong>{tea.name}</strong>
            <p>{tea.notes}</p>
          </div>
          {price(tea.cents)}
          <button aria-label={`Add ${tea.name}`} onClick={() => cart.add(tea)}>
            Add
          </button>
        </li>
      ))}
    </ul>
  )
}

export function CartSummary() {
  const items = useItems(useService('billing.cart'))
  const total = items.reduce((sum, tea) => sum + tea.cents, 0)
  return (
    <output className="cart" aria-label="Cart">
      <span>{items.length === 0 ? 'Your cart is empty' : `${items.length} in your cart`}</span>
      <strong>{price(total)}</strong>
    </output>
  )
}

/** The journal is a singleton, so it outlives the scopes that write to it. */
export function Journal() {
  const entries = useItems(useService('journal'))
  return (
    <aside aria-labelledby="journal-title">
      <h2 id="journal-title">Journal</h2>
      {entries.length === 0 && <p>Nothing yet. When a user leaves, their scope closes and their cart writes here.</p>}
      <ol aria-live="polite">
        {entries.map((entry, index) => (
          <li key={index}>{entry}</li>
        ))}
      </ol>
    </aside>
  )
}
