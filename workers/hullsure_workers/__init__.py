"""The task functions, and the processes that run them. Everything here but `celery_app` is private."""
