"""A bad line: a relay on loopback between the browser and the server."""

import asyncio
import threading
import time
from contextlib import suppress
from urllib.parse import urlsplit


class Line:
    def __init__(self, server_url):
        self.port = urlsplit(server_url).port
        self.bytes_per_second, self.delay = None, 0
        self.is_down = False
        # The line goes down once the server has started to answer a request that holds this.
        self.loses_answer_to = None
        # Answers to requests that hold this wait until it is unset, while others pass.
        self.holds_answer_to, self.held = None, set()
        self.transferred = 0
        self._free_at = {"up": 0, "down": 0}
        self._writers = set()
        self._loop = asyncio.new_event_loop()

    def __enter__(self):
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self._server = self._run(asyncio.start_server(self._relay, "127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._server.sockets[0].getsockname()[1]}"
        return self

    def __exit__(self, *error):
        self.drop()
        self._run(self._finish())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def drop(self):
        self._run(self._drop())

    def mend(self):
        self.is_down, self.loses_answer_to = False, None

    def _run(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _drop(self):
        self.is_down = True
        for writer in self._writers:
            writer.transport.abort()

    async def _finish(self):
        self.holds_answer_to = None
        self._server.close()
        others = asyncio.all_tasks() - {asyncio.current_task()}
        await asyncio.gather(*others, return_exceptions=True)

    async def _relay(self, from_browser, to_browser):
        from_server, to_server = await asyncio.open_connection("127.0.0.1", self.port)
        self._writers |= {to_browser, to_server}
        if self.is_down:
            await self._drop()
        asked = bytearray()
        await asyncio.gather(
            self._carry(from_browser, to_server, "up", asked),
            self._carry(from_server, to_browser, "down", asked),
        )

    async def _carry(self, reader, writer, way, asked):
        """All connections share the line's rate, and each byte is `delay` late there and back."""
        arrivals = asyncio.Queue()
        delivering = asyncio.create_task(self._deliver(arrivals, writer))
        with suppress(ConnectionError):
            while chunk := await reader.read(1460):
                if way == "up":
                    asked += chunk
                elif self.loses_answer_to and self.loses_answer_to in asked:
                    await self._drop()
                while way == "down" and self.holds_answer_to and self.holds_answer_to in asked:
                    self.held.add(writer)
                    await asyncio.sleep(0.02)
                self.transferred += len(chunk)
                duration = len(chunk) / self.bytes_per_second if self.bytes_per_second else 0
                self._free_at[way] = max(self._free_at[way], time.monotonic()) + duration
                arrivals.put_nowait((self._free_at[way] + self.delay / 2, chunk))
        arrivals.put_nowait(None)
        await delivering

    async def _deliver(self, arrivals, writer):
        while (arrival := await arrivals.get()) and not writer.is_closing():
            await asyncio.sleep(arrival[0] - time.monotonic())
            if not writer.is_closing():
                writer.write(arrival[1])
        writer.close()
