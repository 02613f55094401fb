import { StrictMode, useState } from 'react'
import { createRoot } from 'react-dom/client'
import { CartSummary, Greeting, Journal, Menu, UserPicker } from './components.js'
import { app, Provider, ScopeProvider } from './services.js'

function Shop() {
  const [user, setUser] = useState<string>()
  return (
    <>
      <header>
        <h1>Tea shop</h1>
        <UserPicker user={user} onChange={setUser} />
      </header>
      <main>
        {user ? (
          // The scope closes when the user changes or signs out.
          <ScopeProvider values={{ user }}>
            <Greeting />
            <Menu />
            <CartSummary />
          </ScopeProvider>
        ) : (
          <div className="welcome">
            <h2>Nobody is signed in</h2>
            <p>Choose Alice or Bob. Each gets a scope, with a profile and a cart of their own.</p>
          </div>
        )}
      </main>
      <Journal />
    </>
  )
}

createRoot(document.querySelector('#root')!).render(
  <StrictMode>
    <Provider container={app}>
      <Shop />
    </Provider>
  </StrictMode>,
)
