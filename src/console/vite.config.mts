import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

export default defineConfig({
  plugins: [react()],
  build: { outDir: '../../dist/console', emptyOutDir: true, chunkSizeWarningLimit: 1000 },
  // `npx vite src/console` reloads on every edit, against a server on the usual port.
  server: { proxy: { '/api/v1': 'http://127.0.0.1:8080' } },
});
