"""PostgreSQL and Valkey from their Python wheels, on private sockets, with no network port."""

from contract2plan_site.embedded.servers import embedded_servers, note_children

__all__ = ["embedded_servers", "note_children"]
