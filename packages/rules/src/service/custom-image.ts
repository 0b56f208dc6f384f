import type { Path, Rule } from '@runyard/catalog';

const PRIVATE_ECR = /^\d{12}\.dkr[.-]ecr[\w.-]*\//;
const TAG_OR_DIGEST = /\/[^:@]+(:\w[\w.-]*)?(@sha256:[\da-f]{64})?$/;

const imageOf = (uri: string): string => `imageConfiguration:\n  imageUri: ${uri}`;

export const customImage: Rule = {
  name: 'custom-image',
  severity: 'error',
  description:
    'A custom image lies in a private ECR repository and has a tag or a digest. `workerTypeSpecifications` stands in ' +
    'place of `imageConfiguration`, not beside it.',
  failing: { application: imageOf('public.ecr.aws/acme/spark:1.0') },
  passing: { application: imageOf('111122223333.dkr.ecr.us-east-1.amazonaws.com/spark:1.0') },
  application(_, { written: { imageConfiguration, workerTypeSpecifications = {} }, report }) {
    const check = (uri: string | undefined, path: Path): void => {
      const problem = uri && problemOf(uri);
      if (problem) report([...path, 'imageConfiguration', 'imageUri'], problem);
    };
    check(imageConfiguration?.imageUri, []);
    for (const [type, worker] of Object.entries(workerTypeSpecifications)) {
      check(worker.imageConfiguration?.imageUri, ['workerTypeSpecifications', type]);
    }
    if (imageConfiguration?.imageUri && Object.keys(workerTypeSpecifications).length > 0) {
      report(['workerTypeSpecifications'], 'this stands in place of "imageConfiguration". Keep one of the two.');
    }
  },
};

function problemOf(uri: string): string | undefined {
  if (uri.length > 1024) return "AWS takes an image's URI of at most 1024 characters. Shorten its name or tag.";
  if (!PRIVATE_ECR.test(uri)) {
    return 'EMR Serverless pulls only from private ECR. Push the image to ACCOUNT.dkr.ecr.REGION.amazonaws.com/NAME.';
  }
  const [, tag, digest] = TAG_OR_DIGEST.exec(uri) ?? [];
  return (tag ?? digest) ? undefined : 'the image needs a tag or a digest. Add ":TAG" or "@sha256:DIGEST".';
}
