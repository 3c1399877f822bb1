import type { ReactNode } from "react";
import {
  Body,
  Button,
  Column,
  Container,
  Head,
  Heading,
  Html,
  Preview,
  pixelBasedPreset,
  Row,
  Section,
  Tailwind,
  Text,
} from "react-email";

interface Props {
  name?: string;
  vip?: boolean;
  url: string;
  items: { name: string; price: string }[];
}

function Card({ className, children }: { className: string; children: ReactNode }) {
  return <Section className={`rounded-lg p-4 ${className}`}>{children}</Section>;
}

export const subject = "Your order, {{name}}";

export default function Order({ name = "there", vip, url, items }: Props) {
  return (
    <Tailwind config={{ presets: [pixelBasedPreset], theme: { extend: { colors: { brand: "#4f46e5" } } } }}>
      <Html>
        <Head />
        <Body className="bg-gray-100 font-sans">
          <Preview>{`Thanks, ${name}`}</Preview>
          <Container className="bg-white p-6 sm:p-10">
            <Heading className="text-2xl">Thanks, {name}</Heading>
            <Card className={vip ? "bg-amber-100" : "bg-gray-50"}>
              {items.map((item) => (
                <Row key={item.name}>
                  <Column className="text-sm">{item.name}</Column>
                  <Column className="text-right font-bold">{item.price}</Column>
                </Row>
              ))}
              {items.length === 0 && <Text className="text-gray-500">Nothing yet.</Text>}
            </Card>
            <Button href={url} className="rounded bg-brand px-5 py-3 text-white">
              View your order
            </Button>
          </Container>
        </Body>
      </Html>
    </Tailwind>
  );
}

Order.PreviewProps = {
  name: "Ada",
  vip: true,
  url: "https://example.com/orders/42",
  items: [
    { name: "Canvas backpack", price: "$68.00" },
    { name: "Steel bottle", price: "$24.00" },
  ],
} satisfies Props;
