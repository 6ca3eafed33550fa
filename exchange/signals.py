from django.dispatch import Signal

# Sent by the worker every few seconds, outside any transaction.
worker_tick = Signal()
# Argument: key. A receiver returns a Document, or None.
document_asked = Signal()
