"""Heavy work, stored in the database and done by Celery workers."""
