"""Serves moto on a free loopback port, prints the port, and ends when its standard input closes."""

import logging
import sys

from moto.server import ThreadedMotoServer


def main() -> None:
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    print(server.get_host_and_port()[1], flush=True)
    # A test runner that is killed closes the pipe, and so leaves no server behind.
    sys.stdin.read()


if __name__ == "__main__":
    main()
