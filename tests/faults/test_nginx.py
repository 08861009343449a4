"""The site of deploy/nginx.conf in a real nginx, with TLS. Only its ports, name and certificate are replaced."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
import requests
from django.contrib.auth.hashers import PBKDF2PasswordHasher

from scheduler.runtime.parent import end_with_parent
from scheduler.services.access.tokens import create_token
from tests.factories import PASSWORD
from tests.processes import free_port, wait_until

SITE = Path(__file__).parents[2] / "deploy" / "nginx.conf"
NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
MEGABYTE = 1024 * 1024

pytestmark = pytest.mark.skipif(NGINX is None, reason="nginx is not installed.")


def make_certificate(folder):
    subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
    files = ["-keyout", folder / "privkey.pem", "-out", folder / "fullchain.pem"]
    command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", *subject, *files]
    subprocess.run(command, check=True, capture_output=True)
    return str(folder / "fullchain.pem")


@pytest.fixture
def ports():
    return {name: free_port() for name in ("http", "https", "web")}


@pytest.fixture
def browser(ports, tmp_path):
    site = SITE.read_text()
    for old, new in {
        "listen 80": f"listen 127.0.0.1:{ports['http']}",
        "listen 443": f"listen 127.0.0.1:{ports['https']}",
        ":8000": f":{ports['web']}",
        "plan.example.com": "localhost",
        "/etc/ssl/petrishop": str(tmp_path),
    }.items():
        site = site.replace(old, new)
    folders = " ".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    main = f"daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {folders} {site} }}"
    (tmp_path / "nginx.conf").write_text(main)
    session = requests.Session()
    session.trust_env = False
    session.verify = make_certificate(tmp_path)
    command = [NGINX, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"]
    with session, subprocess.Popen(command, preexec_fn=end_with_parent) as nginx:
        wait_until(lambda: (tmp_path / "pid").exists() or nginx.poll() is not None)
        yield session
        nginx.terminate()


def problem(answer):
    assert answer.headers["Content-Type"] == "application/problem+json"
    assert answer.json()["status"] == answer.status_code
    return answer.status_code


def test_petrishop_works_behind_nginx(browser, ports, processes, plant, admin):
    admin.password = PBKDF2PasswordHasher().encode(PASSWORD, "salt", iterations=1)  # A real server knows no MD5.
    admin.save()
    root = f"https://localhost:{ports['https']}"
    api = f"{root}/api/v1/plants/shop"
    assert problem(browser.get(f"{api}/orders/a.html")) == 503
    processes.start("web", f"--bind=127.0.0.1:{ports['web']}", "--processes=1", PETRISHOP_URL=root)
    wait_until(lambda: browser.get(f"{root}/healthz").ok)

    plain = browser.get(f"http://localhost:{ports['http']}/plants/", allow_redirects=False)
    assert plain.headers["Location"] == "https://localhost/plants/"
    login = browser.get(f"{root}/login/")
    assert "max-age=31536000" in login.headers["Strict-Transport-Security"]
    form = {"username": admin.username, "password": PASSWORD, "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
    assert browser.post(login.url, form, headers={"Origin": root}).url == f"{root}/plants/shop/"
    assert all(cookie.secure for cookie in browser.cookies)

    script = browser.get(f"{root}/static/plotly/plotly.min.js")
    assert (script.headers["Content-Encoding"], len(script.content) > MEGABYTE) == ("gzip", True)
    cached = {"If-None-Match": script.headers.get("ETag"), "If-Modified-Since": script.headers["Last-Modified"]}
    assert browser.get(script.url, headers=cached).status_code == 304

    browser.headers["Authorization"] = f"Bearer {create_token(user=admin, name='tests', role='admin')[1]}"
    assert browser.get(f"{api}/orders/?page_size=1").json()["next"].startswith(api)
    order = browser.get(f"{api}/orders/{plant.orders.first().reference}/")
    assert browser.patch(order.url, json={"weight": 2}, headers={"If-Match": order.headers["ETag"]}).ok
    assert problem(browser.get(f"{api}/orders/?search={'x' * 9000}")) == 414

    def upload(size):
        head = b"code,comment\n"
        rows = b"".join(b"M%03d,%s\n" % (number, b"x" * 50_000) for number in range(size // 50_006))
        content = (head + rows).ljust(size, b"\n")
        return browser.post(f"{api}/imports/", {"kind": "machines"}, files={"file": ("machines.csv", content)})

    assert upload(20 * MEGABYTE).json()["created"] == 419
    assert [problem(upload(size * MEGABYTE)) for size in (21, 26)] == [413, 413]
