import { render } from 'preact';
import { App } from './app';
import { Store } from './store';
import './styles/index.css';

const store = new Store();
void store.start().then(() => render(<App store={store} />, document.body.appendChild(document.createElement('main'))));
