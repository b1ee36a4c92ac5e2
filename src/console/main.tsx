import 'uplot/dist/uPlot.min.css';
import './styles/theme.css';
import './styles/controls.css';
import './styles/parts.css';
import './styles/marks.css';
import './styles/gauges.css';
import './styles/shell.css';
import './styles/grid.css';
import './styles/one-line.css';
import './styles/overview.css';
import './styles/pages.css';

import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';

import { adoptLinkToken } from './api/token';
import { App } from './shell/app';
import { applyPreferences } from './shell/preferences';

adoptLinkToken();
applyPreferences();
createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
