import '@fontsource-variable/source-sans-3';
import '@fontsource-variable/source-serif-4';
import './styles.css';
import { mount } from 'svelte';
import App from './shell/App.svelte';
import { start } from './state/actions';

void start().then(() => mount(App, { target: document.body }));
