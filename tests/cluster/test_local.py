"""`--cluster local:N`."""

import os
import signal

import imageio.v3 as imageio
import numpy as np
import psutil
import pytest

from tests.runs import HYBRID, Trap, ending, is_alive, run, running, write_scene
from tests.video.test_resume import posix_only, wait_for
from zoomer import job
from zoomer.cluster import backlog, connect
from zoomer.common.progress import Monitor
from zoomer.exchange import open_scene
from zoomer.video import output_for


@posix_only
@pytest.mark.parametrize(("count", "how", "status"), [(2, "SIGINT", 130), (1, "SIGKILL", -9)])
def test_it_stays_on_loopback_and_leaves_nothing_behind(folder, tmp_path_factory, count, how, status):
    trap, temporary = Trap(tmp_path_factory.mktemp("trap")), tmp_path_factory.mktemp("temporary")
    environment = trap.environment | {"TMPDIR": str(temporary)}
    with trap.set(), running(folder, "--cluster", f"local:{count}", environment=environment) as client:
        wait_for(lambda: len(trap.sprung()) == count)
        family = [psutil.Process(client.pid), *psutil.Process(client.pid).children(recursive=True)]
        assert len(family) == 1 + 2 * count
        assert {link.laddr.ip for process in family for link in process.net_connections()} == {"127.0.0.1"}
        os.killpg(client.pid, getattr(signal, how))
        ending(client, status)
        wait_for(lambda: not any(map(is_alive, family)))
    assert not list(temporary.glob("zoomer-*"))


@pytest.mark.parametrize("head", ["", HYBRID], ids=["mandelbrot", "hybrid"])
def test_png_frames_come_in_pieces_that_share_tiles(folder, monkeypatch, head):
    write_scene(folder, head=head)
    monkeypatch.setattr(backlog, "_PIECE_BYTES", 2 * 64 * 36 * 3)
    scene, frames, reports = open_scene(folder / "scene.yaml"), range(3, 8), []
    job.render_frame(scene, scene.duration, job.Settings(), Monitor())  # neither run then counts the surveys' samples
    here, there = Monitor(), Monitor(reports.append)
    job.render_film(scene, output_for(scene, f"{folder}/here/", frames), job.Settings(), here)
    with connect(1, None, there) as remote:
        job.render_film(scene, output_for(scene, f"{folder}/there/", frames), job.Settings(), there, remote)
    for name in (f"{number:06}.png" for number in frames):
        assert np.array_equal(imageio.imread(folder / "there" / name), imageio.imread(folder / "here" / name))
    assert there.samples == here.samples + 16  # those that grew the orbit
    shares = [report.done / report.total for report in reports if report.stage == job.RENDERING]
    assert shares == sorted(shares) and shares[0] == 0 and shares[-1] == 1


def test_tls_settings_for_a_real_cluster_do_not_stop_it(folder):
    files = "{ca-file: ca.pem, client: {cert: client.pem, key: client.key}}"
    (folder / "dask.yaml").write_text(f"distributed: {{comm: {{require-encryption: true, tls: {files}}}}}")
    said = run(folder, "--cluster", "local:1", "--frames", "0:2", environment={"DASK_CONFIG": f"{folder}/dask.yaml"})
    assert "does not use Dask's TLS settings" in said
    assert (folder / "film.mp4").exists()
