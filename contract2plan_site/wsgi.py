"""The entry point for any WSGI server."""

from django.core.wsgi import get_wsgi_application

from contract2plan_site.installation import configure

configure()
application = get_wsgi_application()
