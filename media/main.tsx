import { render } from 'preact';
import { App } from './app';
import { startStore } from './store/start';
import './styles/index.css';

void startStore().then((store) =>
  render(<App store={store} />, document.body.appendChild(document.createElement('main'))),
);
