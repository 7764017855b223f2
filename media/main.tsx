import { render } from 'preact';
import { App } from './app';
import { startStore } from './store/start';
import './styles/index.css';

/** The webview's entry point: connects to the extension host, then renders the app. */

void startStore().then((store) =>
  render(<App store={store} />, document.body.appendChild(document.createElement('main'))),
);
