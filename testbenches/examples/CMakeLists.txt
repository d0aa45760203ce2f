# Worked examples of embedding the models. Each checks itself, and so is a test too.
