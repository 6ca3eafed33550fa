// Makes a picture smaller before it is uploaded.

// This limits the area, not the length, so that a long screenshot stays readable.
const PIXELS_KEPT = 1920 * 1440;
const QUALITY = 0.75;
const SMALL_ENOUGH = 300 * 1024;
// Decoding more could crash the page. The server then says that the picture is too large.
const PIXEL_LIMIT = 110_000_000;
const PICTURE_TYPES = /^image\/(jpeg|png|webp|heic|heif)$/;

/** The browser reads only the start of the file for this. */
function dimensionsOf(file) {
  const image = new Image();
  return new Promise((resolve, reject) => {
    image.onload = () => resolve([image.naturalWidth, image.naturalHeight]);
    image.onerror = reject;
    image.src = URL.createObjectURL(file);
  }).finally(() => URL.revokeObjectURL(image.src));
}

async function asSmallJpeg(file) {
  const [width, height] = await dimensionsOf(file);
  if (width * height > PIXEL_LIMIT) return null;
  // The browser applies the camera's rotation.
  const picture = await createImageBitmap(file);
  const scale = Math.min(1, Math.sqrt(PIXELS_KEPT / (picture.width * picture.height)));
  const canvas = document.createElement("canvas");
  canvas.width = Math.max(1, Math.round(picture.width * scale));
  canvas.height = Math.max(1, Math.round(picture.height * scale));
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff", imageSmoothingQuality: "high" });
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(picture, 0, 0, canvas.width, canvas.height);
  picture.close();
  return new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", QUALITY));
}

/** A file that this browser cannot read as a picture is left as it is, for the server to judge. */
export async function shrink(file) {
  const small = await asSmallJpeg(file).catch(() => null);
  return small && small.size < file.size ? small : file;
}

export const mayShrink = (file) => PICTURE_TYPES.test(file.type) && file.size > SMALL_ENOUGH;
