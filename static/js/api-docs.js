const domNode = document.getElementById("api");
// Without validatorUrl it would send the description's address to an outside service.
SwaggerUIBundle({ domNode, url: domNode.dataset.schema, validatorUrl: null, defaultModelsExpandDepth: 0 });
