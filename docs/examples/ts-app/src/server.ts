import { createServer } from 'node:http';
import { greeting } from './greeting.js';

const port = Number(process.env.PORT ?? 8080);

const server = createServer((request, response) => {
  const { searchParams } = new URL(request.url ?? '/', 'http://localhost');
  response.setHeader('content-type', 'text/plain; charset=utf-8');
  response.end(greeting(searchParams.get('name') ?? 'world'));
});

if (process.argv.includes('--help')) {
  console.log('Greets over HTTP, on the port in PORT.');
} else {
  server.listen(port, '127.0.0.1', () => console.log(`Listening on http://127.0.0.1:${port}`));
}
