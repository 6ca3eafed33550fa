const domNode = document.getElementById("api");

/** Swagger UI's own layout has a second <main>, and skips a heading level. */
const pageLayout = ({ React: { createElement }, getComponent }) => ({
  components: {
    PageLayout({ specSelectors }) {
      const part = (name) => createElement(getComponent(name, true));
      if (specSelectors.loadingStatus() !== "success") return null;
      const heading = createElement("h2", { className: "unseen" }, "Routes and schemas");
      const parts = [part("SvgAssets"), part("InfoContainer"), part("AuthorizeBtnContainer"), heading, part("operations"), part("Models")];
      return createElement("div", { className: "swagger-ui", lang: "en" }, ...parts);
    },
  },
});

SwaggerUIBundle({ domNode, url: domNode.dataset.schema, plugins: [pageLayout], layout: "PageLayout", defaultModelsExpandDepth: 0 });
