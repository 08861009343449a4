"""The rule on addresses, by itself: nothing here opens a connection or asks DNS."""

import pytest

from scheduler.services.webhooks.targets import RefusedTarget, check_address, check_url

NOT_PUBLIC = {
    "loopback": ["127.0.0.1", "127.9.9.9", "::1"],
    "private": ["10.1.2.3", "172.16.0.1", "192.168.1.20", "100.64.0.1", "fd00::1", "fec0::1"],
    "link-local": ["169.254.10.10", "fe80::1"],
    "nobody's": ["0.0.0.0", "::", "224.0.0.1", "255.255.255.255", "ff02::1"],
    "wrapped in IPv6": ["::ffff:127.0.0.1", "::127.0.0.1", "64:ff9b::10.0.0.1", "2002:a00:1::"],
}


@pytest.mark.parametrize("address", [address for kind in NOT_PUBLIC.values() for address in kind])
def test_an_address_that_is_not_public_is_refused(address):
    with pytest.raises(RefusedTarget, match="PETRISHOP_WEBHOOK_ALLOWED_NETWORKS"):
        check_address(address)


def is_allowed(address):
    try:
        check_address(address)
    except RefusedTarget:
        return False
    return True


def test_public_addresses_need_no_setting():
    assert all(map(is_allowed, ["93.184.215.14", "172.32.0.1", "2a00:1::1", "::ffff:93.184.215.14"]))


def test_the_setting_opens_only_what_it_lists(settings):
    settings.PETRISHOP_WEBHOOK_ALLOWED_NETWORKS = ["192.168.1.0/24", "10.0.0.7"]
    addresses = ["192.168.1.20", "::ffff:192.168.1.20", "10.0.0.7", "192.168.2.20", "10.0.0.8", "127.0.0.1"]
    assert list(map(is_allowed, addresses)) == [True, True, True, False, False, False]


@pytest.mark.parametrize("host", ["localhost", "erp.LOCALHOST.", "127.1", "0x7f000001", "2130706433", "[::1]:8069"])
def test_loopback_is_recognised_in_any_spelling(host):
    with pytest.raises(RefusedTarget, match="not a public address"):
        check_url(f"http://{host}/hook")


@pytest.mark.parametrize(
    "url",
    [
        "",
        "erp.example/hook",
        "ftp://erp.example/",
        "http:///hook",
        "http://erp.example:99999/",
        "http://erp.example:0/",
        "http://[::1/",
        "http://erp..example/",
        "http://erp.example/a b",
        "http://erp.example/\r\nHost: other",
        "http://erp.example/\x00",
        "http://ërp.example/",
        "http://name:password@erp.example/",
    ],
)
def test_a_malformed_address_is_refused(url):
    with pytest.raises(RefusedTarget):
        check_url(url)


def test_a_name_passes_until_it_is_used():
    assert check_url("https://erp.example:8443/hooks/petrishop?plant=1").port == 8443
