"""The session's requests and the page's files over HTTP."""

import asyncio
import io
import json
import traceback
from collections.abc import Callable
from concurrent.futures import Executor
from pathlib import Path
from typing import Any, BinaryIO

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from zoomer.common.errors import CancelledError, InputError, WorkError, ZoomerError
from zoomer.common.files import reason
from zoomer.studio import advising, exploring, opening, producing, resuming, stills, uploads
from zoomer.studio.activity import Watched
from zoomer.studio.fields import Fields
from zoomer.studio.filming import plain_words
from zoomer.studio.guard import Guard
from zoomer.studio.overwriting import ConflictError
from zoomer.studio.session import Answer, Session, choices, edit, save, scene, status, swatches
from zoomer.studio.wording import in_page_words

Handler = Callable[[Session, Fields, Watched], Answer | bytes]

MOST_BYTES = 1_000_000  # of a request: room for a centre and a constant with all the digits that a scene allows
MOST_SECONDS = 600  # of work for one request
_MOST_STILL_SECONDS = 4 * 3600  # an A0 poster has 150 times the pixels of a 720p frame, and the page can cancel it

_QUICK: tuple[Handler, ...] = (
    *(choices, scene, status, edit, save, stills.framing),
    *(exploring.locate, opening.open_, producing.render, producing.cancel, resuming.leftovers, resuming.recover),
)
_SLOW: tuple[Handler, ...] = (
    *(exploring.picture, exploring.julia, exploring.minibrot, exploring.search, exploring.point, exploring.speeds),
    *(
        exploring.postcard,
        swatches,
        opening.waveform,
        opening.beats,
        producing.estimate,
        stills.still,
        exploring.sketch,
        advising.advice,
    ),
)

_STATIC = Path(__file__).with_name("static")
# Stated here, because some systems' own tables call a script plain text.
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def make_app(session: Session, token: str, quick: Executor, slow: Executor) -> ASGIApp:
    """Pictures and searches run on `slow`, so that an edit or a move never waits behind them."""
    files = {file.name: file for file in _STATIC.iterdir() if file.suffix in _TYPES}

    async def static(request: Request) -> Response:
        file = files.get(request.path_params.get("name", "index.html"))
        return FileResponse(file, media_type=_TYPES[file.suffix]) if file else _error(404, "There is no such file.")

    def result(name: str, find: Callable[[], Path | None]) -> Route:
        async def endpoint(_: Request) -> Response:
            path = find()
            return FileResponse(path) if path and path.is_file() else _error(404, f"There is no finished {name}.")

        return Route(f"/{name}", endpoint)

    def route(handler: Handler, executor: Executor) -> Route:
        async def endpoint(request: Request) -> Response:
            def task(monitor: Watched) -> Answer | bytes:
                return handler(session, Fields.from_json(body.getvalue()), monitor)

            body, seconds = io.BytesIO(), _MOST_STILL_SECONDS if handler is stills.still else MOST_SECONDS
            refusal = await _received(request, body, MOST_BYTES)
            return refusal or await _answer(request, task, executor, session, seconds)

        return Route(f"/api/{handler.__name__.removesuffix('_')}", endpoint, methods=["POST"])

    async def upload(request: Request) -> Response:
        """The body is the file. The query has its `name`, and perhaps the `entry` that is wanted of it."""
        query, arriving = request.query_params, session.uploads.arriving()

        def read(monitor: Watched) -> Answer:
            return opening.upload(session, session.uploads.admit(arriving, name), query.get("entry"), monitor)

        try:
            name = uploads.plain_name(query.get("name", ""))
            with arriving.open("xb") as file:
                refusal = await _received(request, file, uploads.MOST_BYTES)
            return refusal or await _answer(request, read, slow, session, MOST_SECONDS)
        except InputError as error:
            return _failure(error)
        except OSError as error:
            return _failure(WorkError(f"The file could not be stored ({reason(error)})."))
        finally:
            arriving.unlink(missing_ok=True)

    routes = [
        *(route(handler, quick) for handler in _QUICK),
        *(route(handler, slow) for handler in _SLOW),
        Route("/api/upload", upload, methods=["POST"]),
        result("film", lambda: session.filming.path if session.filming and session.filming.state == "done" else None),
        result("still", lambda: session.still),
        result("sound", lambda: session.player.sound_of(session.file.scene.video.soundtrack)),
        Route("/", static),
        Route("/{name}", static),
    ]
    return Guard(Starlette(routes=[Mount(f"/{token}", routes=routes)]), token)


async def _received(request: Request, sink: BinaryIO, most_bytes: int) -> Response | None:
    """Writes the request's body. Returns a refusal if it is too large or cut short."""
    try:
        async for chunk in request.stream():
            if sink.tell() + len(chunk) > most_bytes:
                return _error(413, f"The request is larger than the limit of {most_bytes:,} bytes.")
            sink.write(chunk)
    except ClientDisconnect:
        return Response(status_code=400)
    return None


async def _answer(
    request: Request, task: Callable[[Watched], Answer | bytes], executor: Executor, session: Session, seconds: int
) -> Response:
    monitor = Watched()

    def work() -> Response:
        with session.activity.watching(monitor):
            try:
                result = task(monitor)
            except Exception as error:
                # The error and its frames refer to each other, and would hold a cancelled picture's arrays for long.
                traceback.clear_frames(error.__traceback__)
                return _failure(error)
        return Response(result, media_type="application/octet-stream") if isinstance(result, bytes) else _json(result)

    # The page drops the connection for a view that it has left, which is all that `receive` can still bring.
    working = asyncio.get_running_loop().run_in_executor(executor, work)
    leaving: asyncio.Future[Any] = asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait([working, leaving], timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
        if working.done():
            return working.result()
        return _error(504, f"This took more than {seconds // 60} minutes. Zoom out, or lower the iterations.")
    finally:
        monitor.cancel()
        working.cancel()
        leaving.cancel()


def _failure(error: Exception) -> Response:
    statuses = (ConflictError, 409), (InputError, 400), (CancelledError, 410), (ZoomerError, 422), (Exception, 500)
    return _error(next(status for kind, status in statuses if isinstance(error, kind)), plain_words(error))


def _error(status: int, message: str) -> Response:
    return _json({"error": message}, status)


def _json(content: dict[str, Any], status: int = 200) -> Response:
    return Response(json.dumps(_for_the_page(content)), status, media_type="application/json")


def _for_the_page(answer: dict[str, Any]) -> dict[str, Any]:
    """Returns the answer with all its messages in the page's words."""
    reworded = {name: in_page_words(answer[name]) for name in ("error", "problem", "risk") if answer.get(name)}
    warnings = {"warnings": list(map(in_page_words, answer["warnings"]))} if "warnings" in answer else {}
    film = {"film": _for_the_page(answer["film"])} if answer.get("film") else {}
    return answer | reworded | warnings | film
